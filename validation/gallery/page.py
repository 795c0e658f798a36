"""The gallery's text."""

from pathlib import Path

from validation.gallery.exhibits import GALLERY, Exhibit


def picture_of(exhibit: Exhibit) -> str:
    """From the manual's folder."""
    suffix = Path(exhibit.source).suffix
    return f"images/gallery/{exhibit.name}{'.png' if suffix == '.html' else suffix}"


def gallery_text() -> str:
    parts = []
    for heading, exhibits in GALLERY.items():
        parts.append(f"## {heading}")
        for exhibit in exhibits:
            commands = "\n".join(exhibit.commands)
            parts += [
                f"### {exhibit.title}",
                exhibit.about,
                f"```sh\n{commands}\n```",
                f"![{exhibit.title}]({picture_of(exhibit)})",
            ]
    return "\n\n".join(parts)
