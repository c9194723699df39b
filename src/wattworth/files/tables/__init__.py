"""Tables in any format, as people save them."""
