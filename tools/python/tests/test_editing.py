import json
import subprocess
import sys


def test_the_command_serves_an_editor(grammars):
    path = grammars / "english/lexicon.tdl"
    text = "wug := count-nuon.\n" + path.read_text("utf-8")
    document = {"uri": path.as_uri(), "languageId": "tdl", "version": 1, "text": text}
    line = [sys.executable, "-m", "grammarc", "lsp"]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:

        def send(**message):
            body = json.dumps(message).encode()
            server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
            server.stdin.flush()

        def receive():
            length = int(server.stdout.readline().split()[1])
            server.stdout.readline()
            return json.loads(server.stdout.read(length))

        send(id=1, method="initialize", params={})
        assert receive()["result"]["serverInfo"]["name"] == "grammarc"
        send(method="initialized", params={})
        send(method="textDocument/didOpen", params={"textDocument": document})
        published = receive()["params"]
        assert published["uri"] == document["uri"]
        assert [said["code"] for said in published["diagnostics"]] == ["unknown-type"]
        assert "did you mean `count-noun`?" in published["diagnostics"][0]["message"]
        send(id=2, method="shutdown")
        send(method="exit")
        # It ends though its input is still open.
        assert server.wait(60) == 0
