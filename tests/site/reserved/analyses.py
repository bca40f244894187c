RESERVED = {
    "engineer": """
        analysis-import analysis-requirement analysis-campaigns campaign-fit
        post:analysis-import-file post:analysis-requirement
    """
}
WORDS = {"into": "rows"}
