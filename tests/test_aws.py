import hashlib
import json

from occwatch.aws import Aws


def test_a_profile_made_by_aws_login_signs_requests(monkeypatch, tmp_path):
    session = "arn:aws:iam::123456789012:user/ana"
    (tmp_path / "config").write_text(f"[default]\nlogin_session = {session}\n")
    credentials = {"accessKeyId": "FROMLOGIN", "secretAccessKey": "secret", "sessionToken": "token"}
    token = {"accessToken": credentials | {"accountId": "123456789012", "expiresAt": "2100-01-01T00:00:00Z"}}
    cached = tmp_path / f"{hashlib.sha256(session.encode()).hexdigest()}.json"
    cached.write_text(json.dumps(token | dict.fromkeys(("refreshToken", "dpopKey", "clientId"), "unused")))
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    monkeypatch.setenv("AWS_LOGIN_CACHE_DIRECTORY", str(tmp_path))
    monkeypatch.delenv("AWS_ACCESS_KEY_ID")
    monkeypatch.delenv("AWS_SECRET_ACCESS_KEY")

    assert "FROMLOGIN" in Aws().client("cloudformation").generate_presigned_url("describe_stacks")
