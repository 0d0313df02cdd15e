"""Text from outside: reading it, searching it and showing it safely."""
