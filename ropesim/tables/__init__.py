"""Reading tables and text as people and spreadsheets save them."""
