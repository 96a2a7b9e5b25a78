"""Region packs: reading them, and building the one that ships."""
