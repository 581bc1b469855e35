"""A port's daily work: its settings, what is accepted, and verdicts that are kept between runs."""
