"""A list as plain values: conditions, rules, applying them to a table, and figures about them."""
