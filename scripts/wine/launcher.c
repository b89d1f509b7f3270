/* Runs the rest of its command line, and exits with that program's code.
 *
 * Now and then Wine 8 hangs in the exit of a program that had threads, and then kills it. Unix
 * sees only the kill, but a Windows parent such as this one still gets the real code. */
#include <wchar.h>
#include <windows.h>

static BOOL WINAPI leave_to_the_child(DWORD event) {
    return event == CTRL_C_EVENT;
}

int main(void) {
    wchar_t *line = GetCommandLineW();
    wchar_t *rest = line[0] == L'"' ? wcschr(line + 1, L'"') + 2 : wcschr(line, L' ') + 1;
    STARTUPINFOW startup;
    PROCESS_INFORMATION child;
    DWORD code = 127;

    GetStartupInfoW(&startup);
    SetConsoleCtrlHandler(leave_to_the_child, TRUE);
    if (CreateProcessW(NULL, rest, NULL, NULL, TRUE, 0, NULL, NULL, &startup, &child)) {
        WaitForSingleObject(child.hProcess, INFINITE);
        GetExitCodeProcess(child.hProcess, &code);
    }
    return (int)code;
}
