RESERVED = {
    "engineer": """
        analysis-import analysis-requirement
        post:analysis-import-file post:analysis-requirement
    """
}
WORDS = {"into": "rows"}
