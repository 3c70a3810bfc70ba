from tests.builders import case_with


def test_a_passing_ship_is_added_from_the_menu_and_gets_a_plain_order(planner):
    planner.open(case_with(n_paths=200, hours=6))
    planner.menu("Plan", "Add a passing ship")
    planner.type("Nordic Star\t45-12N/020-00W\t14\n")
    planner.settle()

    [order] = [order for order in planner.document.tasking.orders if order.sortie.unit.name == "Nordic Star"]
    assert "at 14 knots" in order.terms["Then steer"]
