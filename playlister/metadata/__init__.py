"""What tags say, and the records that queries return."""
