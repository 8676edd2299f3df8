;;; eglot-test.el --- The manual's Emacs configuration, with the real server -*- lexical-binding: t -*-

;; Run from the root of the repository, with dsec-ls on PATH.

(package-initialize)
(require 'eglot)
(require 'ert)
(setq eglot-sync-connect t
      eglot-connect-timeout 120
      create-lockfiles nil)

(with-temp-buffer
  (insert-file-contents "docs/editors.md")
  (search-forward "```elisp\n")
  (eval-region (point) (progn (search-forward "```") (match-beginning 0))))

(defun dsec-test-wait-for (condition)
  "Wait until CONDITION holds, and fail if it never does."
  (let ((deadline (+ (float-time) 120)))
    (while (and (not (funcall condition)) (< (float-time) deadline))
      (accept-process-output nil 0.05)))
  (should (funcall condition)))

(defun dsec-test-request (method params)
  (jsonrpc-request (eglot-current-server) method params :timeout 120))

(defun dsec-test-go-to (text)
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(ert-deftest dsec-leak-is-shown-fixed-and-explained ()
  (let* ((folder (make-temp-file "dsec-eglot" t))
         (file (expand-file-name "first-leak.dsec" folder)))
    (copy-file "examples/first-leak.dsec" file)
    (unwind-protect
        (with-current-buffer (find-file file)
          (should (eq major-mode 'dsec-mode))
          ;; `eglot-ensure' waits for the end of a command, and a batch has none.
          (run-hooks 'post-command-hook)
          (flymake-start)
          (dsec-test-wait-for #'flymake-diagnostics)
          (let* ((leak (car (flymake-diagnostics)))
                 (start (flymake-diagnostic-beg leak))
                 (end (flymake-diagnostic-end leak)))
            (should (string-match-p "diagnosis.* leaks" (flymake-diagnostic-text leak)))
            (should (equal (buffer-substring start end) "invoice := 100"))
            ;; As after a key; otherwise Eglot shows a menu for the mouse.
            (cl-letf ((last-nonmenu-event ?\r)
                      ((symbol-function 'completing-read)
                       (lambda (_prompt choices &rest _)
                         (seq-find (apply-partially #'string-match-p "Claims")
                                   (mapcar #'car choices)))))
              (eglot-code-actions start end nil t)))
          (should (string-match-p "flow Claims in" (buffer-string)))
          ;; Idle timers, which would send the change, do not run in a batch either.
          (eglot--signal-textDocument/didChange)
          (dsec-test-wait-for (lambda () (flymake-start) (null (flymake-diagnostics))))
          (dsec-test-go-to "billing at")
          (let ((hover (dsec-test-request :textDocument/hover (eglot--TextDocumentPositionParams))))
            (should (string-match-p "Claims" (eglot--hover-info (plist-get hover :contents))))))
      (delete-directory folder t))))
