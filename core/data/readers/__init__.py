"""From grids to loans: tables, databases, the BCRA, and the tables beside a register."""
