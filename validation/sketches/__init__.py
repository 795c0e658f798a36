"""The dimensioned sketches of `docs/sketches.md`. `python -m validation.sketches` writes them."""
