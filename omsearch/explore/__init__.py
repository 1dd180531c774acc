"""Help with the next question: advice after a search, and suggestions that narrow it."""
