import pytest
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

from tests.driving import visit


@pytest.mark.parametrize("address", ["survey", "planner"])
@pytest.mark.parametrize("content", [b"size\n10\n20\n", b"%PDF-1.7"])
def test_streamlit_keeps_no_copy_of_an_upload_whether_or_not_it_was_read(
    address, content, monkeypatch
):
    added, add_file = [], MemoryUploadedFileManager.add_file

    def watched(manager, session_id, file):
        add_file(manager, session_id, file)
        added.append(lambda: manager.get_files(session_id, [file.file_id]))
        assert added[-1]() == [file]

    monkeypatch.setattr(MemoryUploadedFileManager, "add_file", watched)
    page = visit(address)
    page.app.button(key=f"{address}.open").click()
    page.run().app.file_uploader[0].upload("mine.csv", content)
    page.run()
    assert [still_held() for still_held in added] == [[]]
