RESERVED = {"engineer": "plan-submit post:plan-submit"}
