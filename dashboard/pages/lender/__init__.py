"""The page at `/lender`."""
