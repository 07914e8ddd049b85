"""The one test module of a certification. Its tests come from the session that collects it."""

from pytest_bdd.utils import CONFIG_STACK

from crosscert.certify.session import NAME, Session

_session = CONFIG_STACK[-1].pluginmanager.get_plugin(NAME)
assert isinstance(_session, Session)
globals().update(_session.tests())
