"""Why an equilibrium can be trusted."""

from __future__ import annotations

from zero_engine import Outcome, analysis
from zero_gui.results.tables import TableView
from zero_gui.results.views.base import View, role_of, selectable
from zero_gui.solving import Run
from zero_gui.widgets import PlainLabel

_METHOD = (
    "The certificate does not rely on the algorithm. It checks each strategy against the constraints as you typed "
    "them, and solves each player's best response to optimality."
)


class CertificateView(View):
    """Each condition that was checked, with its figures."""

    def __init__(self) -> None:
        super().__init__()
        self.verdict = selectable(PlainLabel(role="good", wrap=True))
        self.table = TableView("Certificate")
        self.table.setWordWrap(True)
        self.column.addWidget(self.verdict)
        self.column.addWidget(self.table, 1)
        self.column.addWidget(PlainLabel(_METHOD, "muted", wrap=True))

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        if outcome is not None:
            self.verdict.setText(analysis.explain_certificate(outcome))
            self.verdict.set_role(role_of(outcome))
            self.table.show_table(analysis.certificate_table(outcome))
