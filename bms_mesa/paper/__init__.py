"""The paper's figures and claims, rerun and scored."""
