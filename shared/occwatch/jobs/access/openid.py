"""Single sign-on by OpenID Connect: where to send a browser, and whose address the provider vouches for."""

import hashlib
import hmac
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.flask_client import FlaskIntegration, FlaskOAuth2App
from joserfc.errors import JoseError

from occwatch.jobs.services import Services
from occwatch.model.errors import OccwatchError
from occwatch.settings import checked_url

_SILENCE_SECONDS = 10
_VOUCHING = ("email_verified", "xms_edov")  # the second is Microsoft Entra's

log = logging.getLogger(__name__)


class Attempt:
    """One browser's try at signing in. Its state, nonce and verifier all come from that browser's secret."""

    def __init__(self, services: Services, browser_secret: str, return_to: str) -> None:
        self._services = services
        self._secret = browser_secret.encode()
        self._return_to = return_to

    def address(self, onward: str) -> str:
        """`onward` comes back as part of the state."""
        with _as_refusal():
            made = self._provider().create_authorization_url(
                self._return_to,
                state=self._state(onward),
                nonce=self._derived("nonce"),
                code_verifier=self._derived("verifier"),
            )
        return str(made["url"])

    def onward(self, state: str) -> str:
        onward = state.partition(".")[2]
        if not self._secret or not hmac.compare_digest(state.encode(), self._state(onward).encode()):
            raise OccwatchError("this sign-in was begun in another browser, or is out of date: try again")
        return onward

    def verified_email(self, code: str) -> str:
        settings = self._services.settings
        with _as_refusal():
            provider = self._provider()
            token = provider.fetch_access_token(
                self._return_to, code=code, code_verifier=self._derived("verifier")
            )
            expected = {"iss": provider.server_metadata["issuer"], "aud": settings.oidc_client_id}
            options = {claim: {"essential": True, "value": value} for claim, value in expected.items()}
            claims = provider.parse_id_token(token, self._derived("nonce"), options)
            claims = claims or {}
            # Okta, for one, says only at userinfo whether the address is verified.
            if claims and not (claims.get("email") and _vouching(claims)):
                asked = provider.userinfo(token=token)
                claims = asked if asked.get("sub") == claims["sub"] else {}
        if not claims.get("email") or not any(map(_is_true, _vouching(claims).values())):
            said = {"email": claims.get("email"), **_vouching(claims)}
            log.warning("single sign-on failed: the provider did not vouch for an address: it said %r", said)
            raise OccwatchError("your provider has not verified your email address, so it cannot sign you in")
        return str(claims["email"])

    def _provider(self) -> Any:
        settings = self._services.settings
        provider = FlaskOAuth2App(
            FlaskIntegration("sso"),
            client_id=settings.oidc_client_id,
            client_secret=settings.oidc_client_secret and self._services.reveal(settings.oidc_client_secret),
            server_metadata_url=f"{settings.oidc_issuer}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid email",
                "code_challenge_method": "S256",
                "default_timeout": _SILENCE_SECONDS,
            },
        )
        metadata = provider.load_server_metadata()
        if metadata["issuer"].rstrip("/") != settings.oidc_issuer:
            raise OccwatchError("the provider goes by another name than OCCWATCH_OIDC_ISSUER")
        for key in ("authorization_endpoint", "token_endpoint", "jwks_uri"):
            checked_url(metadata[key], f"the provider's {key}")
        return provider

    def _state(self, onward: str) -> str:
        return f"{self._derived(f'state {onward}')}.{onward}"

    def _derived(self, purpose: str) -> str:
        return hmac.new(self._secret, purpose.encode(), hashlib.sha256).hexdigest()


def _vouching(claims: Mapping[str, object]) -> dict[str, object]:
    return {name: claims[name] for name in _VOUCHING if claims.get(name) is not None}


def _is_true(claim: object) -> bool:
    return str(claim).lower() in ("true", "1")  # Cognito sends "true", and Entra may send "1"


@contextmanager
def _as_refusal() -> Iterator[None]:
    """The cause goes to the log alone, since a stranger may be the one asking."""
    try:
        yield
    except (
        AuthlibBaseError,
        JoseError,
        OccwatchError,
        requests.RequestException,
        KeyError,
        ValueError,
    ) as error:
        log.warning("single sign-on failed: %s: %s", type(error).__name__, error)
        raise OccwatchError(
            "the provider's answer could not be had or trusted: try again, or use a token"
        ) from error
