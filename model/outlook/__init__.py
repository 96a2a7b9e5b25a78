"""Where an outbreak stands, from its counts alone: R and growth by area, and four weeks ahead."""
