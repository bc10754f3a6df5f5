import pytest

from islands.exact.size import check_size
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Machine, Operation


def shop(lots, machines):
    park = [Machine(f"m{index}") for index in range(machines)]
    step = Operation({machine.id: 1 for machine in park})
    return Instance(park, [Job("soup", [step], quantity=lots, lot_size=1)])


@pytest.mark.parametrize(
    ("largest", "too_large", "size"),
    [((500, 1), (501, 1), "501 operations"), ((200, 100), (200, 101), "pairs")],
)
def test_refuses_just_past_the_limits_and_points_to_solve(largest, too_large, size):
    check_size(shop(*largest), "shop.json")
    with pytest.raises(InputError, match=rf"shop\.json: .*{size}.*islands solve"):
        check_size(shop(*too_large), "shop.json")
