"""The general path: any rule, on arrays with a value for each cell."""
