"""The OpenAPI document against the running program, and the deployment files against their schemas."""

import importlib
import io
import json
import subprocess
import sys

import pandas as pd
import pytest
from conftest import ROOT

DOCUMENT = ROOT / "openapi/openapi.json"


def test_schemathesis_finds_no_fault(start, tmp_path):
    _, address = start()
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    options = ["--seed", "1", "--max-examples", "60", "--checks", checks, "--suppress-health-check", "all"]
    subprocess.run(["schemathesis", "run", DOCUMENT, "--url", f"http://{address}", *options], check=True, cwd=tmp_path)


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    """The package that openapi-python-client makes of the document."""
    folder = tmp_path_factory.mktemp("client")
    generate = ["openapi-python-client", "generate", "--path", DOCUMENT, "--meta", "none"]
    subprocess.run([*generate, "--output-path", folder / "generated"], check=True)
    sys.path.insert(0, str(folder))
    return importlib.import_module("generated")


def test_a_generated_client_calls_every_route(start, generated):
    _, address = start("--api-key", "sesame")
    client = generated.AuthenticatedClient(f"http://{address}", "sesame", httpx_args={"trust_env": False})
    models = importlib.import_module("generated.models")
    for path, item in json.loads(DOCUMENT.read_text())["paths"].items():
        (operation,) = item.values()
        arguments = {}
        if "requestBody" in operation:
            content = operation["requestBody"]["content"]["application/json"]
            arguments["body"] = getattr(models, content["schema"]["$ref"].split("/")[-1]).from_dict(content["example"])
        route = importlib.import_module(f"generated.api.{operation['tags'][0]}.{operation['operationId']}")
        response = route.sync_detailed(client=client, **arguments)
        assert response.status_code == 200, path
        assert response.parsed == response.content.decode() or response.parsed.to_dict() == json.loads(
            response.content
        ), path


@pytest.mark.parametrize("write", [pd.DataFrame.to_excel, pd.DataFrame.to_parquet])
def test_a_generated_client_sends_a_file_as_the_body_or_in_a_form(start, generated, write):
    _, address = start()
    client = generated.Client(f"http://{address}", httpx_args={"trust_env": False})
    models, types = (importlib.import_module(f"generated.{name}") for name in ("models", "types"))
    operation = json.loads(DOCUMENT.read_text())["paths"]["/v1/forecast"]["post"]
    route = importlib.import_module(f"generated.api.{operation['tags'][0]}.{operation['operationId']}")
    content = io.BytesIO()
    table = pd.DataFrame({"month": pd.date_range("2024-01-01", periods=12, freq="MS"), "sales": range(10, 130, 10)})
    write(table, content, index=False)

    def file():
        return types.File(io.BytesIO(content.getvalue()), "sales")

    form = models.Upload(file=file())
    form["horizon"] = "2"
    for arguments in ({"body": file(), "horizon": 2}, {"body": form}):
        response = route.sync_detailed(client=client, **arguments)
        assert response.status_code == 200, response.content
        rows = response.parsed.forecast
        assert [row.timestamp[:7] for row in rows] == ["2025-01", "2025-02"]
        assert [row.value for row in rows] == pytest.approx([130, 140])


def test_the_kubernetes_manifests_are_valid():
    subprocess.run(["kubernetes-validate", "--strict", ROOT / "deploy/kubernetes.yaml"], check=True)


def test_the_compose_file_is_valid():
    profiles = ["--profile", "replicas", "--profile", "dashboard"]
    subprocess.run(["docker-compose", *profiles, "config", "--quiet"], check=True, cwd=ROOT)
