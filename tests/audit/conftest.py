import pytest

from crosscert.audit.audit import audit, rejudge
from tests.audit.exports import BOOK, RECORDED, save


@pytest.fixture
def run(tmp_path):
    """Audit files, given by name and content, and see that the copies give the result again."""

    def run(files, conditions=RECORDED, rulebook=BOOK, readings=None, on=None, names=None, **facts):
        map_file = save(tmp_path, {"map.toml": names})[0] if names else None
        result, folder = audit(
            save(tmp_path, files),
            rulebook.under(conditions),
            readings or {},
            on,
            tmp_path / "out",
            facts=facts,
            map_file=map_file,
        )
        again = rejudge(folder.root, result, rulebook.under(result.conditions))
        again.finished = result.finished
        assert again == result
        return result

    return run
