"""From free effort to orders that a crew can fly: one rectangle and one pattern for each sortie."""
