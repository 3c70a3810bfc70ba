"""From bytes to rows of text or to arrays, with no thought for what they mean."""
