"""Reading a site list: where every balise lies, what it is for, and its design values."""
