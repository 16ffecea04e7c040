import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QAbstractItemModelTester
from PySide6.QtWidgets import QApplication
from results_kit import case, desk, texts, titles, two_items  # noqa: F401

import zero_engine
from zero_engine import edits
from zero_gui import theme

# ruff: noqa: F811

ALL = "All, pure and mixed"
PROFIT = ("players", 0, "objective", "linear", "x2")


def select_mixed(desk):
    row = next(row for row, outcome in enumerate(desk.controller.run.equilibria) if not outcome.pure)
    desk.click_row(desk.results.sidebar.equilibria, row)


def check_model(model):
    QAbstractItemModelTester(model, QAbstractItemModelTester.FailureReportingMode.Warning, model)


def test_a_mixed_equilibrium_is_explained_in_fractions(desk, qtlog):
    desk.solve(ALL)
    assert desk.results.verdict.headline.text() == "3 equilibria"
    select_mixed(desk)
    summary = desk.tab("Summary")
    assert "x2 with probability 7/9, and otherwise x1" in summary.explanation.sentences[0].text()
    assert summary.explanation.verdict.text().startswith("Certified")
    assert [row[3] for row in texts(summary.payoffs.view)] == ["0.2", "1.88889"]

    strategies = desk.tab("Strategies")
    for model in (strategies.table.model(), desk.results.sidebar.equilibria.model()):
        check_model(model)
    desk.pick(strategies.player, "Red")
    assert sorted(titles(strategies.table)[2:]) == ["p = 2/5", "p = 3/5"]
    assert [row[:2] for row in texts(strategies.table)] == [["x1", "2/5"], ["x2", "3/5"]]
    assert desk.drawn(strategies.values)[""].y == pytest.approx([0.4, 0.6])
    assert {row[1] for row in texts(desk.tab("Certificate").table)} == {"✓ holds"}
    assert not [record.message for record in qtlog.records if "FAIL" in record.message]


def test_a_table_is_copied_for_a_spreadsheet(desk):
    desk.document.replace(two_items(x1="=1+1"))
    desk.solve("The best pure one")
    table = desk.tab("Strategies").table
    table.selectAll()
    table.copy()
    assert QApplication.clipboard().text() == "'=1+1\t1\nx2\t0\n"


def test_the_best_and_the_worst_come_with_their_prices(desk):
    desk.pick(desk.bar.question, "Best and worst pure")
    desk.solve()
    summary = desk.tab("Summary")
    figures = dict(texts(summary.ranking.view))
    assert (figures["Social optimum"], figures["Price of stability"], figures["Price of anarchy"]) == ("6", "1", "1.2")
    assert "factor of 1.2, the price of anarchy" in summary.efficiency.text()
    listed = [row[0].splitlines()[0] for row in texts_of_list(desk.results.sidebar.equilibria)]
    assert listed == ["Equilibrium 1, the best", "Equilibrium 2, the worst"]


def texts_of_list(view):
    return [[view.model().index(row).data()] for row in range(view.model().rowCount())]


def test_the_matrix_marks_the_equilibria(desk, qtlog):
    desk.solve(ALL)
    select_mixed(desk)
    matrix = desk.tab("Matrix")
    check_model(matrix.model)
    assert texts(matrix.table) == [["0, 0", "0, 3", "0, 5"], ["1, 0", "−1, −2", "1, 5"], ["2, 0", "2, 3", "−1, 1"]]
    assert set(matrix.model.pure) == {(1, 2), (2, 1)}
    assert titles(matrix.table, Qt.Orientation.Vertical) == ["nothing", "x1  ·  p = 2/9", "x2  ·  p = 7/9"]
    assert not matrix.table.grab().isNull()
    assert not [record.message for record in qtlog.records if "FAIL" in record.message]


def test_the_slider_replays_cut_and_play(desk):
    desk.document.replace(edits.set_at(two_items(), PROFIT, 9))
    desk.solve(algorithm="Sampled generation")
    plane = desk.tab("Geometry")
    assert not plane.slider.isVisible()
    desk.click(plane.replay)
    desk.settle()
    assert desk.results.tabs.current == "Geometry"
    assert plane.slider.value() == plane.slider.maximum() > 1
    last = desk.drawn(plane.charts[0])
    assert set(zip(last["feasible"].x, last["feasible"].y, strict=True)) == {(0, 0), (0, 1), (1, 0)}
    assert "equilibrium" in last

    desk.qtbot.mouseClick(plane.slider, Qt.MouseButton.LeftButton, pos=QPoint(2, 1))
    first = [desk.drawn(chart) for chart in plane.charts]
    corners = zip(first[0]["relaxation"].x, first[0]["relaxation"].y, strict=True)
    assert {(round(x, 3), round(y, 3)) for x, y in corners} == {(0, 0), (1, 0), (1, 0.5), (0.333, 1), (0, 1)}
    assert any("new cut" in series for series in first)
    assert "is removed by" in plane.story.text()
    progress = desk.tab("Progress")
    assert sum(series.y[-1] for series in desk.drawn(progress.cuts).values()) >= 1
    assert len(desk.drawn(progress.welfare)[""].y) == plane.slider.maximum()


def test_a_result_is_out_of_date_only_while_the_game_differs(desk):
    solved = desk.solve().game
    notice = desk.results.notice
    assert not notice.isVisible()
    desk.document.apply(edits.set_at(solved, PROFIT, 9), "Edit")
    assert notice.isVisible()
    assert "Out of date" in desk.results.sidebar.runs.model().index(0).data()
    desk.document.undo()
    assert not notice.isVisible()
    desk.document.redo()
    desk.click(notice.buttons["Restore that game"])
    assert desk.document.game == solved


def test_two_runs_are_compared_and_kept_with_their_game(desk):
    desk.solve("The best pure one")
    edited = edits.set_at(desk.document.game, PROFIT, 9)
    desk.document.apply(edited, "Edit")
    desk.solve()
    desk.results.compare_action.trigger()
    compare = desk.tab("Compare")
    assert "'x2': 2 in A, 9 in B" in compare.changes.text()
    assert texts(compare.table)[:2] == [["", "Welfare", "6", "12", "6"], ["Blue", "Payoff", "1", "9", "8"]]

    desk.document.replace(case("zero_sum_4x4"))
    assert not desk.results.history.runs
    desk.document.replace(edited)
    assert [run.number for run in desk.results.history.runs] == [2, 1]
    desk.results.sidebar.remove_action.trigger()
    assert desk.results.sidebar.run.number == 1


def test_an_energy_result_shows_output_prices_and_trade(desk):
    desk.document.replace(case("energy_trade"))
    desk.solve()
    energy = desk.tab("Energy")
    assert [float(row[2]) for row in texts(energy.producers.view)] == pytest.approx([80, 67.25, 27.60], abs=0.01)
    (flow,) = texts(energy.flows.view)
    assert flow[:3] == ["Two", "One", "20"]
    assert float(flow[3]) == pytest.approx(3.48, abs=0.01)
    assert list(desk.drawn(energy.outputs)) == ["One", "Two"]
    light = energy.trade.grab().toImage()
    theme.apply("dark")
    assert energy.trade.grab().toImage() != light


def test_a_stackelberg_result_shows_followers_and_prices(desk):
    game = zero_engine.to_stackelberg(case("energy_trade"))
    desk.document.replace(game)
    desk.solve()
    summary = desk.tab("Summary")
    followers = [follower.name for leader in game.players for follower in leader.followers]
    assert [row[1] for row in texts(summary.followers.view)] == followers
    assert float(texts(summary.prices.view)[1][1]) == pytest.approx(3.48, abs=0.01)
    strategies = desk.tab("Strategies")
    assert {row[1] for row in texts(strategies.table)} == {"One", followers[0]}


def test_trying_a_profile_shows_the_best_deviation(desk):
    desk.results.try_action.trigger()
    view = desk.tab("Try a profile")
    desk.enter(view.table, 1, 1, "1")
    desk.until(lambda: view.outcome)
    assert "not an equilibrium" in view.status.text()
    assert "gain 5 by switching to x2" in view.explanation.sentences[1].text()
    desk.pick(view.player, "Red")
    desk.click(view.respond)
    desk.until(lambda: view.outcome)
    assert view.status.text() == "This profile is an equilibrium. Its welfare is 6."

    desk.enter(view.table, 0, 1, "7")
    assert "between 0 and 1" in view.hint.text()
    assert texts(view.table)[0] == ["Probability", "1"]
    desk.enter(view.table, 1, 1, "1")
    desk.until(lambda: view.outcome)
    assert "weight" in view.explanation.verdict.text()


def test_a_mixed_profile_can_be_pasted(desk):
    view = desk.tab("Try a profile")
    for player, block in (("Blue", "2/9\t7/9\r\n1\t0\r\n0\t1\r\n"), ("Red", "0,4\t60%\n1\t\n\t1")):
        desk.pick(view.player, player)
        QApplication.clipboard().setText(block)
        view.table.paste()
    desk.until(lambda: view.outcome)
    assert view.outcome.is_equilibrium
    before = texts(view.table)
    QApplication.clipboard().setText("0\t0\t1\nx")
    view.table.paste()
    assert texts(view.table) == before
    view.remove_action.trigger()
    assert texts(view.table) == [["Probability", "1"], ["x1", "1"], ["x2", "0"]]


def test_an_energy_equilibrium_can_be_tried_at_other_prices(desk):
    desk.document.replace(case("energy_trade"))
    desk.solve()
    view = desk.tab("Try a profile")
    desk.click(view.copy)
    desk.until(lambda: view.outcome)
    assert view.outcome.is_equilibrium
    desk.enter(view.prices, 1, 1, "500")
    desk.until(lambda: view.outcome)
    assert not view.outcome.is_equilibrium
