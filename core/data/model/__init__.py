"""What a register is: its tables, options, settings, account and limits."""
