"""Results laid out for people: tables for the terminal and CSV, and the HTML report."""
