"""An arch with a deck on posts, a tie, or springs."""
