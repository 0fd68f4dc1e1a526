"""The kinds of section. Each has one module, or one package, and `kinds` chooses among them."""
