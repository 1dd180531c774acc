"""The expressions of `--where` and `--columns`. `docs/conditions.md` describes them for users."""
