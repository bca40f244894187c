PUBLIC = {"public-check", "public-check-code", "api:public-check-list"}
RESERVED = {
    "manager": "protocol-send-back post:protocol-send-back",
    "engineer inspector": "protocol-answer post:protocol-answer",
}
WORDS = {"code": "00000-00000-00000-00000"}
