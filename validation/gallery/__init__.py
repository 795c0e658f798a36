"""`docs/gallery.md` and its pictures. `python -m validation.gallery` makes them."""
