RESERVED = {"engineer": "analysis-import post:analysis-import-file"}
WORDS = {"into": "rows"}
