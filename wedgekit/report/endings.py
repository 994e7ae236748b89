"""The file endings that results can be saved with."""

FIGURES = (".png", ".svg", ".pdf")
MESHES = (".stl", ".obj", ".ply", ".glb")
CLOUDS = (".ply", ".las", ".laz")
REPORTS = (".html", ".docx")
TABLES = (*REPORTS, ".csv", ".json")
ALL = (*TABLES, *FIGURES, *MESHES, ".toml")
