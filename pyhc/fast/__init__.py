"""The fast backend."""
