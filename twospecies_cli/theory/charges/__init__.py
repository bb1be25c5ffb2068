"""Local conserved charges. Nothing here uses the Yang-Baxter test."""
