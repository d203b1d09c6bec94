"""Many runs of one setting: `simulate` and its `Result`."""
