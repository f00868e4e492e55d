//! The system's rules for logging in, through PAM. The library is loaded when first wanted.

use std::cell::RefCell;
use std::ffi::{CStr, CString, OsStr, OsString, c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::LazyLock;

use libloading::Library;
use nix::libc;

/// We stand in for `login`, so its rules are ours.
pub(super) const LOGIN: &str = "login";
/// Those of `login` would also refuse an unlock once a shutdown has been announced.
const UNLOCK: &str = "rushlight";
const SUCCESS: c_int = 0;
const NEW_PASSWORD_REQUIRED: c_int = 12;
const CONVERSATION_FAILED: c_int = 19;
const ITEM_USER: c_int = 2;
const ITEM_TTY: c_int = 3;
const ESTABLISH_CREDENTIALS: c_int = 0x2;
const DELETE_CREDENTIALS: c_int = 0x4;
const REINITIALIZE_CREDENTIALS: c_int = 0x8;
const REFRESH_CREDENTIALS: c_int = 0x10;
const CHANGE_EXPIRED_PASSWORD: c_int = 0x20;
const SILENT: c_int = 0x8000;
const ASK_SECRET: c_int = 1;
const ASK_OPENLY: c_int = 2;

pub(in crate::app) trait Conversation {
    /// `None` gives up.
    fn ask(&mut self, question: &str, is_secret: bool) -> Option<Vec<u8>>;

    fn tell(&mut self, message: &str);
}

type Handle = *mut c_void;
type Step = unsafe extern "C" fn(Handle, c_int) -> c_int;

#[repr(C)]
struct Message {
    style: c_int,
    text: *const c_char,
}

#[repr(C)]
struct Response {
    text: *mut c_char,
    unused: c_int,
}

#[repr(C)]
struct Callback {
    function: unsafe extern "C" fn(
        c_int,
        *const *const Message,
        *mut *mut Response,
        *const c_void,
    ) -> c_int,
    data: *const c_void,
}

struct Api {
    start:
        unsafe extern "C" fn(*const c_char, *const c_char, *const Callback, *mut Handle) -> c_int,
    end: Step,
    authenticate: Step,
    check_account: Step,
    change_password: Step,
    set_credentials: Step,
    open_session: Step,
    close_session: Step,
    set_item: unsafe extern "C" fn(Handle, c_int, *const c_char) -> c_int,
    get_item: unsafe extern "C" fn(Handle, c_int, *mut *const c_char) -> c_int,
    put_variable: unsafe extern "C" fn(Handle, *const c_char) -> c_int,
    list_variables: unsafe extern "C" fn(Handle) -> *mut *mut c_char,
    explain: unsafe extern "C" fn(Handle, c_int) -> *const c_char,
    _library: Library,
}

static API: LazyLock<Option<Api>> = LazyLock::new(|| load().ok());

fn load() -> Result<Api, libloading::Error> {
    // SAFETY: these are the signatures in security/pam_appl.h, and `Api` keeps the library loaded.
    unsafe {
        let library = Library::new("libpam.so.0")?;
        Ok(Api {
            start: *library.get(b"pam_start")?,
            end: *library.get(b"pam_end")?,
            authenticate: *library.get(b"pam_authenticate")?,
            check_account: *library.get(b"pam_acct_mgmt")?,
            change_password: *library.get(b"pam_chauthtok")?,
            set_credentials: *library.get(b"pam_setcred")?,
            open_session: *library.get(b"pam_open_session")?,
            close_session: *library.get(b"pam_close_session")?,
            set_item: *library.get(b"pam_set_item")?,
            get_item: *library.get(b"pam_get_item")?,
            put_variable: *library.get(b"pam_putenv")?,
            list_variables: *library.get(b"pam_getenvlist")?,
            explain: *library.get(b"pam_strerror")?,
            _library: library,
        })
    }
}

/// Whether the library is installed, with rules for our service.
pub(in crate::app) fn is_available() -> bool {
    has_rules(LOGIN) && API.is_some()
}

pub(in crate::app) fn unlock_service() -> &'static str {
    if has_rules(UNLOCK) { UNLOCK } else { LOGIN }
}

fn has_rules(service: &str) -> bool {
    ["/etc/pam.d", "/usr/lib/pam.d"].iter().any(|folder| Path::new(folder).join(service).exists())
}

/// One user's way through PAM. Dropping it closes the session, if one was opened. An error is
/// PAM's own text.
pub(in crate::app) struct Transaction<'a, C: Conversation> {
    api: &'static Api,
    handle: Handle,
    status: c_int,
    has_session: bool,
    /// PAM holds its address.
    _conversation: &'a RefCell<C>,
}

impl<'a, C: Conversation> Transaction<'a, C> {
    pub(in crate::app) fn start(
        service: &str,
        user: &str,
        terminal: &str,
        conversation: &'a RefCell<C>,
    ) -> Result<Self, String> {
        let api = API.as_ref().ok_or("PAM is not installed")?;
        let service = c_string(service)?;
        let user = c_string(user)?;
        let terminal = c_string(terminal)?;
        let callback =
            Callback { function: converse::<C>, data: std::ptr::from_ref(conversation).cast() };
        let mut handle = null_mut();
        // SAFETY: the strings and the callback are copied, and the conversation outlives the handle.
        if unsafe { (api.start)(service.as_ptr(), user.as_ptr(), &callback, &mut handle) }
            != SUCCESS
        {
            return Err("PAM cannot be started".into());
        }
        let mut started =
            Self { api, handle, status: SUCCESS, has_session: false, _conversation: conversation };
        // SAFETY: the handle is open, here and in the methods below. The string is copied.
        started.check(unsafe { (api.set_item)(handle, ITEM_TTY, terminal.as_ptr()) })?;
        Ok(started)
    }

    fn check(&mut self, status: c_int) -> Result<(), String> {
        self.status = status;
        if status == SUCCESS {
            return Ok(());
        }
        // SAFETY: as above. The library gives a static string for any code.
        Err(unsafe { CStr::from_ptr((self.api.explain)(self.handle, status)) }
            .to_string_lossy()
            .into())
    }

    fn take_step(&mut self, step: Step, flags: c_int) -> Result<(), String> {
        // SAFETY: as above.
        self.check(unsafe { step(self.handle, flags) })
    }

    pub(in crate::app) fn authenticate(&mut self) -> Result<(), String> {
        self.take_step(self.api.authenticate, 0)
    }

    /// Whether the account may log in now. A password that has expired is changed on the way.
    pub(super) fn check_account(&mut self) -> Result<(), String> {
        let outcome = self.take_step(self.api.check_account, 0);
        if self.status == NEW_PASSWORD_REQUIRED {
            return self.take_step(self.api.change_password, CHANGE_EXPIRED_PASSWORD);
        }
        outcome
    }

    /// Renews such things as Kerberos tickets, after an unlock.
    pub(in crate::app) fn refresh_credentials(&mut self) {
        _ = self.take_step(self.api.set_credentials, REFRESH_CREDENTIALS);
    }

    /// A module may have changed the name that was typed.
    pub(super) fn user(&self) -> Option<String> {
        let mut name = null();
        // SAFETY: as above. The item is a string, or null.
        unsafe {
            (self.api.get_item)(self.handle, ITEM_USER, &mut name);
            (!name.is_null()).then(|| CStr::from_ptr(name).to_string_lossy().into())
        }
    }

    pub(super) fn set_variable(&mut self, name: &str, value: &str) -> Result<(), String> {
        let entry = c_string(&format!("{name}={value}"))?;
        // SAFETY: as above.
        self.check(unsafe { (self.api.put_variable)(self.handle, entry.as_ptr()) })
    }

    /// This process becomes the session's leader, with its groups, limits and login id.
    pub(super) fn open_session(&mut self, is_silent: bool) -> Result<(), String> {
        self.take_step(self.api.set_credentials, ESTABLISH_CREDENTIALS)?;
        self.take_step(self.api.open_session, if is_silent { SILENT } else { 0 })?;
        self.has_session = true;
        // Some modules give their credentials only once the session is there.
        self.take_step(self.api.set_credentials, REINITIALIZE_CREDENTIALS)
    }

    pub(super) fn variables(&self) -> Vec<(OsString, OsString)> {
        let mut variables = Vec::new();
        // SAFETY: as above. The list ends with null, and it and its strings are ours to free.
        unsafe {
            let list = (self.api.list_variables)(self.handle);
            let mut next = list;
            while !list.is_null() && !(*next).is_null() {
                let mut parts = CStr::from_ptr(*next).to_bytes().splitn(2, |&byte| byte == b'=');
                let mut part = || OsStr::from_bytes(parts.next().unwrap_or_default()).to_owned();
                variables.push((part(), part()));
                libc::free((*next).cast());
                next = next.add(1);
            }
            libc::free(list.cast());
        }
        variables.retain(|(name, _)| !name.is_empty());
        variables
    }
}

impl<C: Conversation> Drop for Transaction<'_, C> {
    fn drop(&mut self) {
        if self.has_session {
            _ = self.take_step(self.api.close_session, 0);
            _ = self.take_step(self.api.set_credentials, DELETE_CREDENTIALS);
        }
        // SAFETY: the handle is open, and is not used again.
        unsafe { (self.api.end)(self.handle, self.status) };
    }
}

fn c_string(text: &str) -> Result<CString, String> {
    CString::new(text).map_err(|_| "the name holds a NUL".into())
}

/// Overwrites a password, so that it does not linger in freed memory.
pub(in crate::app) fn wipe(mut secret: Vec<u8>) {
    secret.fill(0);
    std::hint::black_box(&secret);
}

/// # Safety
/// The arguments are as pam_conv(3) gives them, and `data` is the transaction's conversation.
unsafe extern "C" fn converse<C: Conversation>(
    count: c_int,
    messages: *const *const Message,
    responses: *mut *mut Response,
    data: *const c_void,
) -> c_int {
    let count = usize::try_from(count).unwrap_or(0);
    // SAFETY: the caller vouches for these.
    let (messages, conversation) =
        unsafe { (std::slice::from_raw_parts(messages, count), &*data.cast::<RefCell<C>>()) };
    let mut answers = Vec::new();
    for &message in messages {
        // SAFETY: each message has a style and a string.
        let (style, text) =
            unsafe { ((*message).style, CStr::from_ptr((*message).text).to_string_lossy()) };
        if style != ASK_SECRET && style != ASK_OPENLY {
            conversation.borrow_mut().tell(&text);
            answers.push(None);
        } else if let Some(answer) = conversation.borrow_mut().ask(&text, style == ASK_SECRET) {
            answers.push(Some(answer));
        } else {
            answers.into_iter().flatten().for_each(wipe);
            return CONVERSATION_FAILED;
        }
    }
    // SAFETY: the list has room for every answer, and PAM frees it and its strings.
    unsafe {
        let list: *mut Response = libc::calloc(count, size_of::<Response>()).cast();
        if list.is_null() {
            return CONVERSATION_FAILED;
        }
        for (index, answer) in answers.into_iter().enumerate() {
            if let Some(answer) = answer {
                let text = if answer.is_empty() { c"".as_ptr() } else { answer.as_ptr().cast() };
                (*list.add(index)).text = libc::strndup(text, answer.len());
                wipe(answer);
            }
        }
        *responses = list;
    }
    SUCCESS
}
