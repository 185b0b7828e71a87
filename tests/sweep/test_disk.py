"""The storage mechanisms that sweeps, schedules, simulations and journals share."""

from studwise import disk
from studwise.simulation import record
from studwise.simulation.specimen import Specimen
from studwise.storage.local import LocalFolder
from studwise.sweep.store import progress


def test_a_record_that_is_cut_changed_or_relabelled_gives_no_data():
    data = b"one\ntwo\tthree"
    stored = disk.checked_record(data, b"\n", "key ")
    assert disk.checked_data(stored, b"\n", "key ") == data
    assert disk.checked_data(stored, b"\n", "other ") is None
    for i, byte in enumerate(stored):
        changed = stored[:i] + bytes([byte ^ 1]) + stored[i + 1 :]
        assert disk.checked_data(changed, b"\n", "key ") is None
        assert disk.checked_data(stored[:i], b"\n", "key ") is None


def test_a_log_cut_at_any_byte_keeps_its_whole_lines_and_takes_more(tmp_path):
    # Written by hand, in the format of the releases.
    texts = [b'[0, {"files": {}}]', b'[1, {"files": {}}]']
    log = b"".join(b"%s\t%s\n" % (disk.checksum(text).encode(), text) for text in texts)
    for length in range(len(log) + 1):
        (tmp_path / ".progress").write_bytes(log[:length])
        with progress.appending(LocalFolder(tmp_path)) as add:
            add(7, {"files": {}}, [])
        assert list(progress.read(LocalFolder(tmp_path))) == [*range(log[:length].count(b"\n")), 7]


def test_a_simulation_has_the_name_that_release_9176c89_stored_it_under(monkeypatch):
    monkeypatch.setattr(record, "version", lambda package: "3.7.1")
    specimen = Specimen(*map(float, range(len(Specimen._fields))))
    assert record.name(specimen) == "d5438b885386e634"
