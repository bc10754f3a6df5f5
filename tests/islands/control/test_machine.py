from islands.control.machine import most_islands, usable_cores


def test_a_containers_limits_count(tmp_path):
    unlimited = usable_cores(tmp_path), most_islands(tmp_path)
    (tmp_path / "cpu.max").write_text("max 100000\n")
    (tmp_path / "memory.max").write_text("max\n")
    assert (usable_cores(tmp_path), most_islands(tmp_path)) == unlimited
    (tmp_path / "cpu.max").write_text("50000 100000\n")
    (tmp_path / "memory.max").write_text(f"{600 << 20}\n")
    assert (usable_cores(tmp_path), most_islands(tmp_path)) == (1, 2)
