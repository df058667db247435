package whiley.lang

public type PrintWriter is {
    method print(any) => void,
    method println(any) => void
}

// What `main` receives.
public type Console is {
    PrintWriter out,
    [string] args
}
