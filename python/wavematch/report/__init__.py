"""Figures and the HTML page. Matplotlib and Jinja load when one is made."""
