"""What a method is made of: its inputs, their spreadsheet columns, and its presentation."""
