"""Rules that replace what a pattern matches. `editing` puts the result back into files."""
