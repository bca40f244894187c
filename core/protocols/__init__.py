"""What any app needs to have its records issued as signed protocols.

Derive the record from `Attested`, describe it with a `ProtocolKind` named `KIND` in a module of
`<app>/protocol_kinds/`, and call `request_protocol` when a record is made. Signing, the verify
page, evidence bundles, the archive and `verify_records` then cover it.
"""

from core.protocols.kinds import (
    Approval,
    Headline,
    ProtocolKind,
    kind_of,
    kinds,
    request_protocol,
)

__all__ = ["Approval", "Headline", "ProtocolKind", "kind_of", "kinds", "request_protocol"]
