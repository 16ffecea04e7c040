"""Parts of a game laid out as tables. Nothing in this package uses Qt."""
