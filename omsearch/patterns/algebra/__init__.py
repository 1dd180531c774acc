"""What a pattern means up to algebra: matching in the flat sums and products of normal forms."""
