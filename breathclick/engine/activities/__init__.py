"""What takes the place of ordinary use for a while. Each holds its mode while it lasts, and ends without a hand."""
