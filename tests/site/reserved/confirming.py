RESERVED = {
    "inspector": "campaign-order entry-void-together post:campaign-void",
    "inspector manager": "campaign-confirm post:campaign-confirm",
    "manager": "campaign-revise post:campaign-revise post:campaign-keep",
}
