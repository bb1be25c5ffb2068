"""Results as text, JSON, annotations, XML, LaTeX, HTML and plots."""
