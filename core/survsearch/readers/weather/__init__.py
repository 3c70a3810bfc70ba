"""Wind and current, from each format that holds them."""
