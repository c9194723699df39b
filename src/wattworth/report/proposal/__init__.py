"""A proposal: up to four offers to one client, as a PDF and as a page for a phone."""
