def pytest_terminal_summary(terminalreporter):
    for report in terminalreporter.stats.get("passed", []):
        for name, summary in report.user_properties:
            terminalreporter.write_line(f"{name:32}{summary}")
