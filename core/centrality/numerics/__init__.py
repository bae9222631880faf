"""What the metrics compute with: the solver, log space, the line graph and ties."""
