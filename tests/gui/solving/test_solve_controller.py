import gc
import sys
import threading

import pytest
from PySide6.QtCore import QObject, Qt
from results_kit import case, desk, patient, plug_in, two_items  # noqa: F401

import zero_engine
from zero_engine import Cut, GameError, IntegerGame, Player, Progress, edits, templates
from zero_gui.solving import Task, error_text
from zero_gui.solving.threads import WORKERS
from zero_gui.solving.throttle import Throttle

# ruff: noqa: F811


def entries(box):
    return [box.itemText(index) for index in range(box.count()) if box.model().item(index).isEnabled()]


def test_a_task_delivers_reports_then_its_value_on_the_window_thread(qtbot):
    def work(token):
        for number in range(1000):
            token.report(number)
        return threading.current_thread()

    task, seen = Task(work), []
    task.reported.connect(seen.extend)
    task.succeeded.connect(lambda worker: seen.append(worker is not threading.current_thread()))
    with qtbot.waitSignal(task.finished):
        task.start()
    assert seen == [*range(1000), True]


def test_a_cancelled_task_drops_its_late_events(qtbot):
    release = threading.Event()

    def work(token):
        release.wait()
        token.report("late")

    task = Task(work)
    with qtbot.assertNotEmitted(task.reported, wait=60), qtbot.assertNotEmitted(task.finished, wait=60):
        task.start()
        task.cancel()
        release.set()
    task.shutdown()


@pytest.mark.parametrize(
    ("error", "words"),
    [(GameError("is empty", where="name"), "name: is empty"), (MemoryError(), "out of memory"), (SystemExit(3), "3")],
)
def test_a_failed_task_hands_over_its_error(qtbot, error, words):
    def work(token):
        raise error

    task = Task(work)
    with qtbot.waitSignal(task.failed) as failure:
        task.start()
    assert words in error_text(failure.args[0])


def test_garbage_is_collected_on_the_window_thread_while_a_task_runs(qtbot):
    release, collectors, interval = threading.Event(), [], sys.getswitchinterval()

    class Tangle(QObject):
        def __del__(self):
            collectors.append(threading.current_thread())

    def work(token):
        release.wait()
        kept = [[] for _ in range(20_000)]
        while not token.stopped:
            release.clear()
            release.wait(0.01)
        return kept

    task = Task(work)
    task.start()
    tangle = Tangle()
    tangle.itself = tangle
    del tangle
    release.set()
    qtbot.waitUntil(lambda: bool(collectors))
    task.shutdown()
    assert collectors == [threading.main_thread()]
    qtbot.waitUntil(gc.isenabled)
    assert sys.getswitchinterval() == pytest.approx(interval)


def test_a_worker_that_outlives_a_pause_of_collection_keeps_it_paused(qtbot):
    qtbot.waitUntil(gc.isenabled)
    with WORKERS.collection_paused():
        assert not gc.isenabled()
    assert gc.isenabled()

    release = threading.Event()
    task = Task(lambda _: release.wait(5))
    with WORKERS.collection_paused():
        task.start()
    assert not gc.isenabled()
    release.set()
    task.shutdown()
    assert gc.isenabled()


def test_throttling_keeps_equilibria_cuts_and_the_latest_figures():
    outcome = zero_engine.solve(two_items()).equilibria[0]
    cut = Cut(0, "cover", (1.0, 1.0), 1.0)
    special = {1000: {"equilibrium": outcome}, 2000: {"new_cuts": (cut,)}, 3000: {"incumbent": 7.0}}
    sent = []
    throttle = Throttle(sent.append, clock=lambda: 0.0)
    for step in range(5000):
        throttle(Progress("test", 0.0, step, bound=float(step), **special.get(step, {})))
    throttle.flush()
    assert len(sent) < 400
    assert [event.equilibrium for event in sent if event.equilibrium] == [outcome]
    assert [each for event in sent for each in event.new_cuts] == [cut]
    assert (sent[-1].bound, sent[-1].incumbent) == (4999, 7)


def test_the_bar_offers_what_suits_the_game_and_the_question(desk):
    bar = desk.bar
    assert entries(bar.algorithm)[:3] == ["Auto", "Cut-and-Play", "Sampled generation"]
    assert "ZERO Regrets" not in entries(bar.algorithm)
    assert not bar.best_for.isVisible()
    desk.pick(bar.algorithm, "Cut-and-Play")
    desk.pick(bar.question, "The best pure one")
    assert entries(bar.algorithm)[:2] == ["Auto", "ZERO Regrets"]
    assert "Cut-and-Play" not in entries(bar.algorithm)
    desk.pick(bar.best_for, "for Red")
    desk.pick(bar.question, "Best and worst pure")
    chosen = desk.controller.options
    assert (chosen.question, chosen.algorithm, chosen.best_for, chosen.worst) == ("pure-best", "auto", "Red", True)

    desk.document.apply(edits.set_at(desk.document.game, ("players", 1, "name"), "Green"), "Rename")
    assert desk.controller.options.best_for is None
    assert entries(bar.best_for) == ["for welfare", "for Blue", "for Green"]

    desk.document.replace(case("energy_trade"))
    assert entries(bar.question) == ["One equilibrium", "A pure equilibrium"]
    assert "Market" in entries(bar.algorithm)


def test_the_question_does_not_follow_into_another_game(desk):
    desk.pick(desk.bar.question, "The best pure one")
    desk.pick(desk.bar.algorithm, "ZERO Regrets")
    desk.controller.change_options(time_limit=7)
    desk.document.replace(case("zero_sum_4x4"))
    assert (desk.bar.question.currentText(), desk.bar.algorithm.currentText()) == ("One equilibrium", "Auto")
    assert desk.controller.options == zero_engine.Options(time_limit=7)


def test_the_options_are_those_that_the_algorithm_reads(desk):
    form = desk.bar.options_form

    def shown():
        desk.click(desk.bar.options_button)
        return [name for name, editor in form.editors.items() if editor.isVisible()]

    assert shown() == ["time_limit", "tolerance", "threads", "seed"]
    form.hide()
    desk.pick(desk.bar.algorithm, "Cut-and-Play")
    assert shown()[4:] == ["lcp", "lcp_objective", "cuts"]
    desk.qtbot.keyClick(form.editors["lcp"], Qt.Key.Key_Down)
    desk.type(form.editors["time_limit"], "2,5")
    desk.type(form.editors["seed"], "-")
    assert form.problem.text().startswith("Seed:")
    options = desk.controller.options
    assert (options.lcp, options.time_limit, options.seed) == ("mip", 2.5, 0)
    desk.click(form.reset_button)
    assert desk.controller.options == zero_engine.Options(algorithm="cut-and-play")
    form.hide()


def test_equilibria_are_listed_as_found_and_survive_stop(patient, desk):
    desk.pick(desk.bar.algorithm, "Patient")
    desk.click(desk.bar.solve_button)
    results = desk.results
    desk.until(lambda: results.sidebar.equilibria.model().rowCount() == 1)
    assert desk.controller.running
    desk.until(lambda: results.tabs.current == "Progress")
    progress = results.tabs.built["Progress"]
    assert set(desk.drawn(progress.regrets)["Red"].y) == {2}
    assert {name: series.y[-1] for name, series in desk.drawn(progress.bounds).items()} == {"bound": 9, "incumbent": 5}
    assert "Still looking" in progress.log.toPlainText()

    desk.click(desk.bar.stop_button)
    assert desk.settle().result.status == "cancelled"
    assert results.verdict.headline.text() == "Stopped, with 1 equilibrium found"
    desk.until(lambda: results.tabs.current == "Summary")
    assert results.sidebar.outcome.welfare == 5


def test_a_solve_works_on_a_snapshot_and_ends_with_its_game(patient, desk):
    original = desk.document.game
    desk.pick(desk.bar.algorithm, "Patient")
    desk.click(desk.bar.solve_button)
    desk.document.apply(two_items(blue="Navy"), "Rename")
    assert desk.controller.run.game is original
    assert desk.results.notice.label.text().startswith("Out of date")
    desk.document.replace(case("zero_sum_4x4"))
    assert not desk.controller.running
    desk.qtbot.wait(50)
    assert desk.results.history.runs == []
    assert desk.results.tabs.current == "Result"


def test_an_engine_error_shows_its_message_and_loses_nothing(plug_in, desk):
    import numpy as np

    def run(game, search):
        search.offer_pure(np.array([0.0, 1.0, 1.0, 0.0]))
        raise KeyError("<b>oops</b>")

    plug_in("fragile", run, title="Fragile")
    game = two_items()
    desk.document.replace(game)
    desk.solve(algorithm="Fragile")
    verdict = desk.results.verdict
    assert "<b>oops</b>" in verdict.message.text()
    assert "Traceback" not in verdict.message.text()
    assert desk.document.game is game
    assert desk.results.sidebar.outcome.welfare == 5
    desk.click(verdict.buttons["Try Auto"])
    assert desk.settle().result.status == "equilibrium"


def test_an_unfinished_game_leads_to_its_place(desk):
    desk.document.replace(IntegerGame(players=[Player(name="Idle")]))
    desk.solve()
    assert "Idle" in desk.results.verdict.message.text()
    with desk.qtbot.waitSignal(desk.controller.place_requested) as request:
        desk.click(desk.results.verdict.buttons["Show me where"])
    assert tuple(request.args[0][:2]) == ("players", 0)


def test_beyond_the_limit_of_all_the_pure_ones_are_offered(desk):
    desk.document.replace(templates.knapsack(players=2, items=7, seed=1, interactions="symmetric"))
    assert desk.solve("All, pure and mixed").result is None  # asked before the strategies are counted
    desk.until(lambda: desk.bar.question.findText("All, pure and mixed") < 0)
    assert desk.results.verdict.message.text().endswith("has more. Ask for all pure equilibria.")
    desk.click(desk.results.verdict.buttons["Find all the pure ones"])
    run = desk.settle()
    assert desk.bar.question.currentText() == "All pure equilibria"
    assert run.result.status == "equilibrium"
    assert all(outcome.pure for outcome in run.equilibria)


def test_without_a_pure_equilibrium_a_mixed_one_is_offered(desk):
    desk.document.replace(case("zero_sum_4x4"))
    assert desk.solve("A pure equilibrium").result.status == "no_equilibrium"
    desk.click(desk.results.verdict.buttons["Look for a mixed one"])
    assert not desk.settle().equilibria[0].pure


def test_a_chore_runs_once_on_the_worker_before_the_engine(plug_in, desk):
    order = []
    plug_in("noted", lambda game, search: order.append("engine"), title="Noted")
    desk.document.replace(two_items())
    desk.controller.do_first(lambda: order.append(threading.current_thread().name))
    desk.solve(algorithm="Noted")
    desk.solve()
    assert order == ["zero-worker", "engine", "engine"]


def test_more_solves_than_scip_has_room_for_threads_share_a_few(desk):
    desk.controller.change_options(algorithm="cut-and-play", lcp="mip", lcp_objective="quadratic")
    desk.pages.setCurrentWidget(desk.studies)
    workers, threads = set(), threading.active_count()
    for _ in range(66):
        desk.controller.do_first(lambda: workers.add(threading.current_thread()))
        desk.controller.solve()
        assert desk.settle().result.status == "equilibrium"
    assert len(workers) <= 4
    assert threading.active_count() <= threads + 5
