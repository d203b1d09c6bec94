"""The tuned path: the paper's rule on bit planes."""
