"""The colour of each material, in every drawing of a site."""

CONCRETE = "#c9ced4"
ZONE_COLOURS = {
    "structure": CONCRETE,
    "fill": "#f1dfb4",
    "ground": "#b99a6b",
    "soft-zone": "#9fd3e8",
    "bedding": "#dcc27a",
    "haunch": "#e9b98c",
    "side fill": "#cfd89a",
    "cover fill": "#f6c07f",
    "pavement": "#6b6f75",
    "footing": CONCRETE,
    "grout": "#d5d9c8",
}
LAYER_COLOURS = ("#b99a6b", "#a3a07e", "#cdb08c", "#9c8468", "#b5ab9a", "#c49a7a")
ROCK = "#8a8f96"
