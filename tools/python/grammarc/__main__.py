"""`python -m grammarc` is the `grammarc` command."""

from grammarc._commands import grammarc

grammarc()
