RESERVED = {
    "admin": "site-settings patch:site-settings",
    "engineer inspector manager auditor admin": "notice-read post:notice-unread",
}
PUBLIC = {"manual", "manual-chapter", "manual-picture"}
WORDS = {"topic": "roles/admin", "picture": "campaign.png"}
